# Debian 13 has the glibc that the native HiGHS needs.
FROM node:22-trixie-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json ./
COPY scripts/build.mjs scripts/
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-trixie-slim
COPY --from=build /app /app
USER node
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
