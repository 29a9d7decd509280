"""Lockstep co-simulation of the RTL and the model: what scripts/cosim runs."""
