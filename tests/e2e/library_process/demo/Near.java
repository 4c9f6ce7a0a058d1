package demo;

class Near {}
