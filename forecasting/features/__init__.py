"""The features of a series, after Adya & Lusk (2016), each with its evidence."""
