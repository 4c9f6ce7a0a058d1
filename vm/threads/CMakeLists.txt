# vm/locks defines what lock_hooks.h declares. Neither needs class loading, so their tests under TSan build little.
newvm_layer(threads newvm_heap newvm_locks)
