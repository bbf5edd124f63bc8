import type { BaseRepository } from "./base-repository.ts";
import type { Pull } from "./pull.ts";

/** A repository on the forge, with its pull requests. */
export type Repository = BaseRepository<Pull>;
