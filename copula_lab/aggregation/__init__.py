"""The law of ψ(X) under a given copula."""
