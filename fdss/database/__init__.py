"""What makes SQLite and PostgreSQL behave alike, and what happens when one falls silent."""
