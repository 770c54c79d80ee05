import type { Metadata } from "next";
import { notFound } from "next/navigation";
import type { ReactNode } from "react";
import { GamePage } from "./game";

interface Props {
  readonly params: Promise<{ id: string }>;
}

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  return { title: `Game ${(await params).id}` };
}

export default async function Page({ params }: Props): Promise<ReactNode> {
  const { id } = await params;
  return /^\d{1,9}$/.test(id) ? <GamePage gameId={Number(id)} /> : notFound();
}
