"""The statements of the course, a file for each chapter; `copula_lab.proofs` tells how to add one."""
