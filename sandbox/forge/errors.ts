export interface FieldError {
  resource: string;
  code: string;
  field: string;
  message?: string;
}

/** An error that the API sends as a response with its status. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly summary: string,
    readonly errors?: (FieldError | string)[],
    readonly headers?: Record<string, string>,
  ) {
    super(errors ? `${summary}: ${JSON.stringify(errors)}` : summary);
  }
}

/**
 * Runs `action`, and reduces its field errors to plain sentences, as some of GitHub's routes do.
 */
export function withPlainErrors<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof ApiError) || !error.errors) throw error;
    const reasons = error.errors.map((one) =>
      typeof one === "string" ? one : (one.message ?? ""),
    );
    throw new ApiError(error.status, "Unprocessable Entity", reasons);
  }
}

/** Returns the value, or responds with 404 if there is none. */
export function found<T>(value: T | undefined | null, message = "Not Found"): T {
  if (value === undefined || value === null) throw new ApiError(404, message);
  return value;
}

export function invalid(resource: string, field: string, message: string): ApiError {
  return new ApiError(422, "Validation Failed", [{ resource, code: "custom", field, message }]);
}

export function checkLength(resource: string, field: string, text: string, limit: number): void {
  if (text.length > limit && Array.from(text).length > limit) {
    throw invalid(resource, field, `${field} is too long (maximum is ${limit} characters)`);
  }
}

export const BODY_LIMIT = 65_536;

export function checkBody(resource: string, body: string): void {
  if (body.trim() === "") throw invalid(resource, "body", "Body cannot be blank");
  checkLength(resource, "body", body, BODY_LIMIT);
}
