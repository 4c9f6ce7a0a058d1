package demo.deep;

class Far {}
