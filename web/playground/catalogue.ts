// The examples and the tutorial, which packaging/catalogue.mjs reads from the checkout.
import type { Project } from "./project";

export interface Entry {
  id: string;
  group: string;
  title: string;
  project: Project;
  /** Of a step of the tutorial. A `data-listing` in the HTML is an index into `listings`. */
  guide?: { html: string; listings: Project[] };
}

declare const CATALOGUE: [Entry, ...Entry[]];

/** The page opens on the first. */
export const catalogue = CATALOGUE;
