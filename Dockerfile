FROM python:3.11-slim

# A worker is one process to a core, so the numeric libraries get one thread each.
ENV PYTHONUNBUFFERED=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
    FDSS_DATA_DIR=/data FDSS_BIND=0.0.0.0:8000 NUMBA_CACHE_DIR=/home/fdss/kernels

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt /source \
    && useradd --create-home --uid 10001 fdss \
    && install -d -o fdss -g fdss /data

USER fdss
WORKDIR /home/fdss
VOLUME /data
EXPOSE 8000
CMD ["gunicorn", "fdss.wsgi", "--config", "python:fdss.gunicorn_settings"]
