# Three nodes, PostgreSQL and nginx on one machine. docs/deployment.md says what goes into .env and tls/.
name: foyer

x-node: &node
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  # Any other setting, such as FOYER_SMTP_URL, reaches the nodes from here.
  env_file: .env
  environment:
    FOYER_PUBLIC_URL: ${FOYER_PUBLIC_URL:?Set it in deploy/.env}
    FOYER_SECRET_KEY: ${FOYER_SECRET_KEY:?Set it in deploy/.env}
    FOYER_DATABASE_URL: postgres://foyer:${POSTGRES_PASSWORD:?Set it in deploy/.env}@postgres/foyer
    FOYER_TRUST_PROXY: '1'
  depends_on:
    postgres:
      condition: service_healthy
  restart: unless-stopped
  init: true
  stop_grace_period: 45s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  logging:
    driver: local

services:
  foyer-1: *node
  foyer-2: *node
  foyer-3: *node

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: foyer
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in deploy/.env}
    volumes: ['postgres:/var/lib/postgresql/data']
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=foyer]
      interval: 5s
    restart: unless-stopped

  nginx:
    image: nginx:stable
    ports: ['80:80', '443:443']
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
      - ./tls:/etc/foyer/tls:ro
    # The image sends only its own two log files to the container's log.
    command:
      - sh
      - -c
      - ln -sf /dev/stdout /var/log/nginx/foyer.log && exec nginx -g 'daemon off;'
    depends_on: [foyer-1, foyer-2, foyer-3]
    restart: unless-stopped
    logging:
      driver: local

volumes:
  postgres:
