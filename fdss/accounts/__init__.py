"""People, their roles and the audit trail."""
