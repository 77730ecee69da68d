"""What the operators build on: reporting, the selection, and filling in their properties."""
