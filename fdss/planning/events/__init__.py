"""The calendar of events: changing it, stating sizes, and what came of them."""
