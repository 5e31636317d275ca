package dev.gangway.gopher.classic;

import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.text.TransformedBody;
import java.nio.ByteBuffer;

/** Gives a form's answers plain line feeds, whichever transfer brought them. A file that follows them is left alone. */
final class AskAnswerNormalizer implements TransformedBody.Transform {
    private int linesLeft;

    AskAnswerNormalizer(AskForm form) {
        this.linesLeft = form.answerLines();
    }

    @Override
    public ByteBuffer apply(ByteBuffer piece) {
        ByteBuffer answers = ByteBuffer.allocate(piece.remaining());
        while (linesLeft > 0 && piece.hasRemaining()) {
            byte next = piece.get();
            linesLeft -= next == '\n' ? 1 : 0;
            if (next != '\r') {
                answers.put(next);
            }
        }
        return answers.put(piece).flip();
    }
}
