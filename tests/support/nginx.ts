import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { nginx, openssl } from "@slalom/testing/optional-parts";
import { freePort, Program } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect } from "vitest";

/** A TLS proxy to a port, set up as most guides have it: it passes the host's name on, but not its port or the visitor's address. */
export async function startNginx(upstream) {
  const [cwd, port] = [scratch(), await freePort()];
  const certificate =
    "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem";
  await new Program(openssl, certificate.split(" "), { cwd }).ended;
  writeFileSync(
    join(cwd, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off;
      ${["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((kind) => `${kind}_temp_path ${kind};`).join(" ")}
      server {
        listen 127.0.0.1:${port} ssl; ssl_certificate cert.pem; ssl_certificate_key key.pem;
        location / { proxy_pass http://127.0.0.1:${upstream}; proxy_set_header Host $host; }
      }
    }`,
  );
  new Program(nginx, ["-p", cwd, "-e", "stderr", "-c", "nginx.conf"], { cwd });
  await expect
    .poll(() =>
      fetch(`http://127.0.0.1:${port}`).then(
        () => true,
        () => false,
      ),
    )
    .toBe(true);
  return `https://127.0.0.1:${port}`;
}
