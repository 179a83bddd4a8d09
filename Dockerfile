FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
# /data is open to all, since the session bus admits only the desktop's own user, so the container must be able to run
# as any.
RUN install -d -m 1777 /data && ln -s /app/dist/cli/main.js /usr/local/bin/nowplayd
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/openapi openapi
COPY --from=build /app/dist dist
ENV NODE_ENV=production HOME=/tmp NOWPLAYD_DATA_DIR=/data NOWPLAYD_HOST=0.0.0.0
USER node
VOLUME /data
EXPOSE 7529
# This finds the server through the data folder, so it holds for any port, and with TLS.
HEALTHCHECK --interval=30s --timeout=5s --start-period=15s CMD ["nowplayd", "status", "--format", ""]
ENTRYPOINT ["nowplayd"]
CMD ["serve"]
