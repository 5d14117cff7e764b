// The messages between the page and its worker. src/answer.rs says what each field means.

export type Given = { file: File; drop: number };

export type Question = { files: Given[]; options: Record<string, string> };

export type Outcome =
  | { state: "waiting" | "failed"; reason: string }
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

export type Slot = { role: string; file: number | null; text: string; is_needed: boolean };

export type Unused = { file: number; name: string; why: string; is_replaced: boolean };

export type Answer = {
  outcome: Outcome;
  slots: Slot[];
  unused: Unused[];
  invalid: [string, string][];
  claims: string[];
};

export type Progress = { stage: string; done: number; total: number };

export type Told =
  ({ event: "started" | "answer" } & Answer) | ({ event: "progress" } & Progress) | { event: "stopped" };
