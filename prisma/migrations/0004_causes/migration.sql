-- AlterTable
ALTER TABLE "Game" ADD COLUMN "missCause" TEXT;

-- AlterTable
ALTER TABLE "Heartbeat" ADD COLUMN "diagnosis" TEXT;
