FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/wavebreak
ENV PATH=/opt/wavebreak/bin:$PATH
WORKDIR /source
COPY requirements.lock .
RUN pip install --no-cache-dir --requirement requirements.lock
COPY . .
RUN pip wheel --no-cache-dir --no-deps --wheel-dir dist . && pip install --no-deps dist/*.whl

FROM python:3.11-slim-bookworm
RUN useradd --create-home --uid 10001 wavebreak \
    && install --directory --owner wavebreak /data /keys /var/cache/kernels
COPY --from=build /opt/wavebreak /opt/wavebreak
ENV PATH=/opt/wavebreak/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/kernels \
    WAVEBREAK_DATA_DIR=/data \
    WAVEBREAK_HOST=0.0.0.0 \
    WAVEBREAK_PORT=8050
USER wavebreak
WORKDIR /home/wavebreak
# On another kind of processor the workers compile again as they start, before /healthz says ready.
RUN wavebreak compile
VOLUME /data
EXPOSE 8050
HEALTHCHECK --start-period=60s --interval=15s --timeout=5s CMD ["python", "-c", \
    "import os, urllib.request; urllib.request.urlopen(f'http://127.0.0.1:{os.environ[\"WAVEBREAK_PORT\"]}/healthz')"]
CMD ["wavebreak", "serve"]
