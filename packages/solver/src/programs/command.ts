import { InputError } from "@slalom/runtime";

/** An outside program, as a user names it: `cmd:COMMAND` or `text:COMMAND`. */
export interface Program {
  /** For the shell. */
  readonly command: string;
  /** Whether it reads a state response, or the organisers' plain text. */
  readonly input: "cmd" | "text";
}

/** Undefined for a text that names no program. */
export function parseProgram(text: string): Program | undefined {
  const [input, command = ""] = text.split(/:(.*)/s);
  if (input !== "cmd" && input !== "text") return undefined;
  if (command.trim() === "") throw new InputError(`${input}: needs a command after it`);
  return { input, command };
}

export const formatProgram = ({ input, command }: Program): string => `${input}:${command}`;

export const isProgram = (text: string): boolean => /^(cmd|text):/.test(text);
