/** A record for random programs to wrap things in. */
record Pair<T>(int number, T value) {}
