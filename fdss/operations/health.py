"""Whether the server is alive, and whether it can do its work."""

import redis
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, JsonResponse
from django.views.decorators.http import require_safe


@login_not_required
@require_safe
def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@login_not_required
@require_safe
def ready(request: HttpRequest) -> JsonResponse:
    """Without Redis people can still work, and jobs wait for it. So that alone is not a 503."""
    database, queue = _database(), _queue()
    status = "down" if database != "ok" else "degraded" if queue == "down" else "ok"
    parts = {"status": status, "database": database, "queue": queue}
    return JsonResponse(parts, status=503 if status == "down" else 200)


def _database() -> str:
    try:
        executor = MigrationExecutor(connection)
        return "unmigrated" if executor.migration_plan(executor.loader.graph.leaf_nodes()) else "ok"
    except Error:
        return "down"


def _queue() -> str:
    if not settings.REDIS_URL:
        return "embedded"
    try:
        with redis.from_url(
            settings.REDIS_URL, socket_timeout=2, socket_connect_timeout=2
        ) as client:
            client.ping()
    except redis.RedisError:
        return "down"
    return "ok"
