# Lets only the holders of SIMs through to a back end on port 8080, over TLS. Run it with
# `traefik --configFile traefik.yml`, in a copy of this folder that also has cert.pem and key.pem.
# QUINTET_TOKEN must be a token of the role `digest`.
global:
  checkNewVersion: false
  sendAnonymousUsage: false
entryPoints:
  site:
    address: 127.0.0.1:8443
providers:
  file:
    filename: routes.yml
experimental:
  localPlugins:
    proof:
      moduleName: quintet/proof
