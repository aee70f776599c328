FROM rust:1.95-slim-trixie AS build
WORKDIR /source

# The dependencies are built around an empty program, in a layer that is kept until they change.
COPY Cargo.toml Cargo.lock ./
RUN mkdir src && touch src/lib.rs && echo 'fn main() {}' > src/main.rs && cargo build --release --locked && rm -r src

# Cargo goes by the files' times, and the copied sources are older than the empty program.
COPY src src
COPY examples examples
RUN touch src/lib.rs src/main.rs && cargo build --release --locked

FROM gcr.io/distroless/cc-debian13:nonroot
COPY --from=build /source/target/release/arimad /usr/local/bin/arimad
USER 65532:65532
ENV ARIMAD_LISTEN=0.0.0.0:8080
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s CMD ["/usr/local/bin/arimad", "health"]
ENTRYPOINT ["/usr/local/bin/arimad"]
