// The messages between the page and its worker. src/files.rs and src/answer.rs say what each field means.

export type Origin = "file" | "in_folder" | "empty_folder" | "large_folder" | "closed_folder" | "link";

/** What is not a file has an empty one in its place. */
export type Arrival = { file: File; name: string; origin: Origin };

export type Given = Arrival & { drop: number; known?: unknown };

export type Question = { files: Given[]; options: Record<string, string> };

export type Outcome =
  | { state: "loading" | "waiting" | "failed"; reason: string }
  | { state: "working" }
  | {
      state: "judged";
      is_accepted: boolean;
      reason: string;
      facts: [string, string[]][];
      not_shown: string | null;
      notes: string[];
      json: string;
    };

export type Slot = { role: string; file: number | null; text: string; about: string[]; is_needed: boolean };

export type Unused = { file: number; name: string; why: string };

export type Answer = {
  outcome: Outcome;
  warning: string | null;
  slots: Slot[];
  unused: Unused[];
  invalid: [string, string][];
  kept: [number, unknown][];
};

export type Progress = { stage: string; done: number; total: number };

export type Told =
  ({ event: "started" | "answer" } & Answer) | ({ event: "progress" } & Progress) | { event: "stopped" };
