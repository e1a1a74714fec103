"""Turns a GNPy network into Bandway's, with the GSNR that GNPy computes for each arc."""
