"""The command line, the window and the PDF. Nothing here is a public interface but the command."""
