"""Mesh vertices, with their shape keys and custom normals."""
