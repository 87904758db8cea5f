# Untested: no Docker engine was at hand.
FROM rust:1.95-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/* \
    && useradd --system pasarela && install -d -o pasarela -m 700 /data
COPY --from=build /source/target/release/pasarela /usr/local/bin/
USER pasarela
ENV PASARELA_DATA=/data PASARELA_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["pasarela"]
CMD ["serve"]
