export interface Request {
  readonly command: string;
  readonly argument: string;
}

export type Handler = (request: Request) => string;
export type Middleware = (request: Request, next: Handler) => string;

/** Picks a handler by command, and runs it inside the middleware, the first of which is outermost. */
export function router(routes: Record<string, Handler>, ...middleware: Middleware[]): Handler {
  const route: Handler = (request) =>
    Object.hasOwn(routes, request.command) ? routes[request.command](request) : `404 no command ${request.command}`;
  return middleware.reduceRight<Handler>((next, layer) => (request) => layer(request, next), route);
}

export const recover: Middleware = (request, next) => {
  try {
    return next(request);
  } catch (error) {
    return `500 ${(error as Error).message}`;
  }
};

export const limit =
  (length: number): Middleware =>
  (request, next) =>
    request.argument.length > length ? "413 too long" : next(request);
