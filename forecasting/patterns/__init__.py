"""What repeats in a series and is too sharp, or too new, for smoothing to learn."""
