# docker build -t hypercredit . && docker run --rm -p 127.0.0.1:8050:8050 hypercredit
FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml requirements.txt README.md app.py ./
COPY assets assets
COPY hypercredit hypercredit
COPY core core
COPY dashboard dashboard
# The same two steps as an offline install: collect wheels, then install from them alone.
RUN python -m pip wheel --wheel-dir wheels -r requirements.txt .
RUN python -m venv /opt/hypercredit
RUN /opt/hypercredit/bin/pip install --no-index --find-links wheels hypercredit

FROM python:3.11-slim
RUN useradd --uid 10001 --no-create-home --home-dir /var/lib/hypercredit hypercredit \
    && install -d -o hypercredit -m 0700 /var/lib/hypercredit /var/cache/hypercredit
COPY --from=build /opt/hypercredit /opt/hypercredit
ENV PATH=/opt/hypercredit/bin:$PATH
ENV HYPERCREDIT_HOST=0.0.0.0
ENV HYPERCREDIT_PORT=8050
ENV HYPERCREDIT_STATE_DIR=/var/lib/hypercredit/state
ENV HYPERCREDIT_CACHE_DIR=/var/cache/hypercredit
USER 10001
WORKDIR /var/lib/hypercredit
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['HYPERCREDIT_PORT'])); c.request('GET', '/'.join(['', *filter(None, os.environ.get('HYPERCREDIT_URL_PREFIX', '').split('/')), 'healthz'])); raise SystemExit(c.getresponse().status != 200)"]
CMD ["hypercredit", "serve"]
