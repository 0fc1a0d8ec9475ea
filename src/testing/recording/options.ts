export type Class = abstract new (...args: never[]) => object;

/** Give `record` and `replay` the same options. */
export interface RecordingOptions {
  /**
   * Sees every string, and every run of bytes as text, on its way to the file; what it returns is stored. `key` is the
   * property or header that holds the text. It must leave its own output unchanged.
   */
  readonly redact?: (text: string, where: { readonly key: string | undefined }) => string;
  /** Whether authorization, cookie and API-key headers, and passwords in URLs, are kept out of the file. Default: true. */
  readonly hideCredentials?: boolean;
  /** Classes whose instances, errors included, are stored by their own properties and come back with their prototype. */
  readonly classes?: readonly Class[];
  /** Objects of the code's that the binding only uses, such as `process.stdout`. What it does to them is not recorded. */
  readonly opaque?: readonly object[];
  /** How many milliseconds a replay waits for the code's next step. Default: 4,000. */
  readonly timeout?: number;
}
