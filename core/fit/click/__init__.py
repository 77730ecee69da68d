"""Which of the fits a spot on a mesh means, and which side a part can stand on."""
