"""The functions for scripts, with the forms and the checks of their arguments."""
