# A lab's subscriber server, with Diameter, GSUP and 5G. In this folder:
#
#   docker compose up -d
#   docker compose exec -T quintet quintet import - <cards.xlsx
#   docker compose cp quintet:/var/lib/quintet/admin.token .    # for the console
#
# A core's containers join the network `lab`, and reach Quintet at 172.28.0.2. A core on the host
# itself uses the ports on 127.0.0.1.
services:
  quintet:
    image: quintet:0.2.0
    build: # This is used only if the image has not been loaded.
      context: ../..
      dockerfile: deploy/container/Containerfile
    environment:
      QUINTET_DIAMETER: 0.0.0.0:3868
      QUINTET_GSUP: 0.0.0.0:4222
      QUINTET_SBI: 0.0.0.0:7777
      QUINTET_SBI_ADVERTISE: 172.28.0.2:7777
      # QUINTET_NRF: http://172.28.0.10:7777
      # These three interfaces have no token, so whoever is on this network can get vectors.
      QUINTET_ALLOW_PEER: 172.28.0.0/24
    networks:
      lab: { ipv4_address: 172.28.0.2 }
    ports:
      - 127.0.0.1:8700:8700
      - 127.0.0.1:3868:3868
      - 127.0.0.1:4222:4222
      - 127.0.0.1:7777:7777
    volumes: ["data:/var/lib/quintet"]
    read_only: true
    cap_drop: [ALL]
    restart: unless-stopped
    stop_grace_period: 1m
networks:
  lab:
    name: lab
    ipam:
      config: [{ subnet: 172.28.0.0/24 }]
volumes:
  data:
