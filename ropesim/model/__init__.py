"""The discrete model of a scenario: shape, mesh, matrices and the records that kernels read."""
