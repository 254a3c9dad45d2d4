"""What an operator needs: health, logs and backups."""
