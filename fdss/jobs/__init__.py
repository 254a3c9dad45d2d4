"""Background work in chunks, on Celery workers or on threads in the server."""
