# traefik.yml says how to run this.
http:
  routers:
    site:
      rule: PathPrefix(`/`)
      tls: {}
      middlewares: [add-token, quintet, remove-token, return-proof]
      service: back-end
  middlewares:
    add-token:
      headers:
        customRequestHeaders:
          X-API-Key: '{{ env "QUINTET_TOKEN" }}'
    quintet:
      forwardAuth:
        address: http://127.0.0.1:8700/v1/digest/forward-auth?realm=www.example.org
        authRequestHeaders: [Authorization, X-API-Key]
        authResponseHeaders: [X-Auth-IMSI, Authentication-Info]
    remove-token:
      headers:
        customRequestHeaders:
          X-API-Key: ""
    return-proof:
      plugin:
        proof: {}
  services:
    back-end:
      loadBalancer:
        servers:
          - url: http://127.0.0.1:8080
tls:
  stores:
    default:
      defaultCertificate: { certFile: cert.pem, keyFile: key.pem }
