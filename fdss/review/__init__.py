"""Closing the loop: exceptions, approvals, publishing, new actuals and value added."""
