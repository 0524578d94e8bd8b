FROM node:24.13.0-bookworm-slim AS build
WORKDIR /app
COPY .npmrc package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json tsconfig.build.json ./
COPY scripts/build.mjs scripts/
COPY apps apps
COPY libs libs
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24.13.0-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
RUN ln -s /app/dist/apps/cli/src/main.js /usr/local/bin/screwlife
# A new volume takes its owner from the folder that it is mounted on.
RUN mkdir /data /plant
RUN chown node:node /data /plant
USER node
WORKDIR /data
ENV NODE_ENV=production SCREWLIFE_HOST=0.0.0.0 SCREWLIFE_FLEET=/plant/fleet.yaml
EXPOSE 8080 1883
# A certificate names the host that others use, so this check of its own process cannot verify it.
HEALTHCHECK --interval=10s --timeout=10s --start-period=60s \
  CMD node -e "const e = process.env; require(e.SCREWLIFE_TLS_CERT ? 'https' : 'http').get({ host: '127.0.0.1', port: e.SCREWLIFE_HTTP_PORT || 8080, path: '/health/ready', rejectUnauthorized: false }, (r) => process.exit(r.statusCode === 200 ? 0 : 1))"
ENTRYPOINT ["screwlife"]
CMD ["serve"]
