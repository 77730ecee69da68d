"""Following the pointer and the keys in a viewport. Nothing here knows an operator."""
