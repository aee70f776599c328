# docker compose up                                       one container, on port 8080
# docker compose --profile replicas up --scale replica=5   also five behind nginx, on port 8081
x-service: &service
  build: .
  image: arimad
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  stop_grace_period: 70s
  environment:
    - ARIMAD_API_KEY

services:
  arimad:
    <<: *service
    ports: ["127.0.0.1:8080:8080"]

  replica:
    <<: *service
    profiles: [replicas]
    deploy:
      replicas: 3

  proxy:
    image: nginx:1.28-alpine
    profiles: [replicas]
    depends_on: [replica]
    user: nginx
    entrypoint: [nginx, -p, /tmp, -e, stderr, -c, /etc/arimad/nginx.conf]
    volumes: ["./deploy/nginx:/etc/arimad:ro"]
    restart: unless-stopped
    ports: ["127.0.0.1:8081:8080"]
