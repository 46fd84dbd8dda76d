"""The law of ψ(X) under unknown dependence: a file for each method."""
