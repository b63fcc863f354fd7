"""What the proofs about a density need of a graph in x.

identities.py   lowers it, with forms whose terms do not cancel far out in a tail
logarithms.py   its logarithm, as a sum with like terms collected
slopes.py       the derivative of each primitive; `derivatives.py` applies them
expansions.py   sums of powers and logarithms that hold from some point on; `asymptotics.py` carries them through it
"""
