# hypercredit behind nginx, with Redis. docs/deployment.md has the steps.
# Needs tls/server.crt, tls/server.key, and SERVER_NAME and REDIS_PASSWORD in .env.
# For single sign-on, add compose.sign-on.yaml.
name: hypercredit

services:
  hypercredit:
    build: ..
    image: hypercredit
    restart: unless-stopped
    environment:
      HYPERCREDIT_DATA: /var/lib/hypercredit/workspace
      HYPERCREDIT_SIGN_IN: accounts
      HYPERCREDIT_ALLOWED_HOSTS: ${SERVER_NAME:?Set SERVER_NAME in .env}
      HYPERCREDIT_URL_PREFIX: ${URL_PREFIX:-}
      HYPERCREDIT_TRUSTED_PROXIES: 172.29.80.2
      HYPERCREDIT_REDIS_URL: redis://:${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}@redis:6379/0
      HYPERCREDIT_WORKERS: 4
      TMPDIR: /var/cache/hypercredit
    volumes:
      - data:/var/lib/hypercredit
      - /var/cache/hypercredit
      - ./incoming:/incoming:ro
    networks: [inside]
    depends_on: [redis]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s

  redis:
    image: redis:7-alpine
    restart: unless-stopped
    user: redis
    # Results name borrowers, so they are never written to disk.
    command:
      - redis-server
      - --requirepass
      - ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
      - --save
      - ""
      - --maxmemory
      - 1500mb
      - --maxmemory-policy
      - volatile-lru
    networks: [inside]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  nginx:
    image: nginx:stable-alpine
    restart: unless-stopped
    ports: ["443:443"]
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - ./tls:/etc/nginx/tls:ro
    networks:
      outside:
      inside:
        ipv4_address: 172.29.80.2
    depends_on:
      hypercredit:
        condition: service_healthy
        restart: true
    security_opt: ["no-new-privileges:true"]

networks:
  outside:
  # No route out: hypercredit and Redis cannot reach any other host.
  inside:
    internal: true
    ipam:
      config:
        - subnet: 172.29.80.0/24
          ip_range: 172.29.80.128/25

volumes:
  data:
