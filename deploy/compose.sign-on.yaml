# Single sign-on in place of local accounts. docs/deployment.md has the steps.
# docker compose -f compose.yaml -f compose.sign-on.yaml up -d

services:
  hypercredit:
    environment:
      HYPERCREDIT_SIGN_IN: proxy
      HYPERCREDIT_VIEWER_GROUPS: ${VIEWER_GROUPS:-}
      HYPERCREDIT_ANALYST_GROUPS: ${ANALYST_GROUPS:-}
      HYPERCREDIT_ADMINISTRATOR_GROUPS: ${ADMINISTRATOR_GROUPS:-}
      HYPERCREDIT_SIGN_OUT_URL: ${URL_PREFIX:-}/oauth2/sign_out

  nginx:
    volumes:
      - ./nginx-sign-on.conf:/etc/nginx/nginx-sign-on.conf:ro

  oauth2-proxy:
    image: ${OAUTH2_PROXY_IMAGE:?Set OAUTH2_PROXY_IMAGE in .env to its official image, 7.15 or later}
    restart: unless-stopped
    command: [--config, /etc/oauth2-proxy.cfg]
    environment:
      OAUTH2_PROXY_OIDC_ISSUER_URL: ${ISSUER_URL:?Set ISSUER_URL in .env}
      OAUTH2_PROXY_CLIENT_ID: ${CLIENT_ID:?Set CLIENT_ID in .env}
      OAUTH2_PROXY_CLIENT_SECRET: ${CLIENT_SECRET:?Set CLIENT_SECRET in .env}
      OAUTH2_PROXY_COOKIE_SECRET: ${COOKIE_SECRET:?Set COOKIE_SECRET in .env}
      OAUTH2_PROXY_BACKEND_LOGOUT_URL: ${LOGOUT_URL:-}
      OAUTH2_PROXY_PROXY_PREFIX: ${URL_PREFIX:-}/oauth2
      OAUTH2_PROXY_COOKIE_PATH: ${URL_PREFIX:-}/
    volumes:
      - ./oauth2-proxy.cfg:/etc/oauth2-proxy.cfg:ro
    # On nginx's loopback, where nothing else can reach it, and with nginx's route to the provider.
    network_mode: service:nginx
    depends_on:
      nginx:
        condition: service_started
        restart: true
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
