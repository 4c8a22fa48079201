# After ./dev package, in this folder:
#
#   docker compose up -d
#   docker compose exec quintet cat /var/lib/quintet/admin.token
services:
  quintet:
    build:
      context: ../../build
      dockerfile: ../deploy/container/Containerfile
    ports: ["127.0.0.1:8700:8700"]
    volumes: ["data:/var/lib/quintet"]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 1m
volumes:
  data:
