"""An interior-point solver for the optimiser's cone programs.

A general solver spends most of its time on slack variables and on scalar sparse arithmetic. Here a
soft row is only a bound on its multiplier, and the factorisation works on small dense fronts.
"""
