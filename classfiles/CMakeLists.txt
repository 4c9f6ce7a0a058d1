set(here ${CMAKE_CURRENT_SOURCE_DIR})

# The boot loader defines the runtime classes, so they are compiled as a part of java.base and see its internals.
newvm_java(java_runtime ${here}/runtime ${NEWVM_SHARE}/runtime FLAGS --patch-module java.base=${here}/runtime)
newvm_java(java_jol ${here}/jol ${NEWVM_SHARE}/jol AFTER java_runtime
  FLAGS --add-exports java.base/jdk.internal.misc=ALL-UNNAMED)
newvm_java(java_examples ${here}/examples ${NEWVM_SHARE}/examples WITH_SOURCES AFTER java_runtime java_jol)
newvm_java(java_bench ${here}/bench ${NEWVM_SHARE}/bench WITH_SOURCES AFTER java_runtime)

newvm_java(java_launcher ${here}/launcher ${NEWVM_SHARE}/launcher)

add_custom_target(classfiles)
add_dependencies(classfiles java_launcher java_runtime java_jol java_examples java_bench)
