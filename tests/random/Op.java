/** The interface that random programs' classes and lambdas implement. */
interface Op {
    int apply(int x);
}
