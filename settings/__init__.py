"""What the sidebar holds, and the properties that it shares with the operators."""
