"""The pages that show a cycle at any level: the overview and the plan grid."""
