"""The complexity scoring technique of Adya & Lusk (2016)."""
