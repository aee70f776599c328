services:
  arimad:
    build: .
    image: arimad
    read_only: true
    restart: unless-stopped
    ports: ["127.0.0.1:8080:8080"]
