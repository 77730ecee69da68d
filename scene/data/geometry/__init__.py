"""Points, meshes and matrices as numpy's arrays."""
