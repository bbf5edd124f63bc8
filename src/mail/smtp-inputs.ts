import { OperationalError } from "../util/errors.ts";

/** The raw values of the `smtp-*` inputs. */
export type SmtpInputValues = Partial<
  Record<"host" | "port" | "user" | "pass" | "security", string>
>;

const PORTS = new Map([
  ["tls", 465],
  ["starttls", 587],
  ["none", 25],
]);

/** Validates the inputs, and converts them to connection options and a login. */
export function readSmtpInputs(
  { host, port, user, pass, security = "tls" }: SmtpInputValues,
  usesOAuth: boolean,
) {
  const empty = (name: string) =>
    new OperationalError(
      `The input \`${name}\` is empty, so no mail can be sent. A maintainer needs to set its ` +
        "secret, in an environment that this workflow may use.",
    );
  if (!host) throw empty("smtp-host");
  if (user && !pass && !usesOAuth) throw empty("smtp-pass");
  if ((pass || usesOAuth) && !user) throw empty("smtp-user");
  const mode = security.toLowerCase();
  if (!PORTS.has(mode)) {
    throw new OperationalError(
      `The input \`smtp-security\` is "${security}". Use tls, starttls or none.`,
    );
  }
  const number = Number(port ?? PORTS.get(mode));
  if (!Number.isInteger(number) || number < 1 || number > 65_535) {
    throw new OperationalError(
      `The input \`smtp-port\` is "${port ?? ""}". Use a port, or leave it out.`,
    );
  }
  const tls = { secure: mode === "tls", requireTLS: mode === "starttls" };
  return { options: { host, port: number, ...tls, ignoreTLS: mode === "none" }, user, pass };
}
