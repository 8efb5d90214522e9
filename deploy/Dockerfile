# From the project's root: docker build --file deploy/Dockerfile --tag foyer .

# The full image has the compiler that the SQLite driver needs where no binary is published for it.
FROM node:22-bookworm AS build
WORKDIR /opt/foyer
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /opt/foyer
COPY --from=build /opt/foyer/package.json /opt/foyer/LICENSE ./
COPY --from=build /opt/foyer/node_modules node_modules
COPY --from=build /opt/foyer/dist dist
COPY --from=build /opt/foyer/views views
RUN ln -s /opt/foyer/dist/apps/cli/main.js /usr/local/bin/foyer && install -d -o node -g node -m 700 /var/lib/foyer

USER node
ENV FOYER_DATA_DIR=/var/lib/foyer
VOLUME /var/lib/foyer
EXPOSE 3000
HEALTHCHECK --interval=10s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:3000/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["foyer"]
CMD ["serve"]
