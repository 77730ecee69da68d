"""Turned copies of objects and of mesh geometry."""
