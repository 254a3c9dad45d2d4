"""What the overview shows of one total, read from the stored sums and never added up anew."""
