"""3D playback with pyvista: in a window, or off screen to a film or a still."""
